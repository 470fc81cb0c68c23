standard: FIX.4.2
