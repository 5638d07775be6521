"""One module for each block of the board. References are numbered by hundreds, a block each."""
