standard: FIX.4.0
