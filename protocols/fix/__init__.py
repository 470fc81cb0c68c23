"""FIX: the codec, the session on QuickFIX, and the blotter rules that its dialects share."""
