"""The command line. Its modules import the library only when a command runs."""
