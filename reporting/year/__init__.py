"""The year on screen: entering its months, its register, each cell's derivation and the method."""
