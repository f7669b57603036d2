"""Contract copies and single-line diagrams: which are owed, and filing, recording and annulling them."""
