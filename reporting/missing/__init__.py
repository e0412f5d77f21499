"""What a year still lacks, and the ways to bring it in, easiest first."""
