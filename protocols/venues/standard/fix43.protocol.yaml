standard: FIX.4.3
