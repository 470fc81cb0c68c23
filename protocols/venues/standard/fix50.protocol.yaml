standard: FIX.5.0
