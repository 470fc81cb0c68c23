standard: FIX.4.1
