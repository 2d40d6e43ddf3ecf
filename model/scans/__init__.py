"""Two published callers that work on a plain pileup: haarz and SNVSniffer."""
