"""Where the year will end and why the cap moved. Nothing here is ever written to the register."""
