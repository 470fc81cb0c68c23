standard: FIX.4.4
