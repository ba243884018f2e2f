"""The energy, Frank's constraint and the problem they make."""
