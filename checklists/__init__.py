"""Cases as data, and what runs, judges, stores and reports them."""
