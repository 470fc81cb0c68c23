standard: FIX.5.0SP2
