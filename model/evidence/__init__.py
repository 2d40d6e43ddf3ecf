"""What each fragment says about an allele."""
