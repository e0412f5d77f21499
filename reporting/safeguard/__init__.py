"""The pages of the safeguard clause: contracts, their indices and drivers, VS beside VR, the Art. 10.2 report."""
