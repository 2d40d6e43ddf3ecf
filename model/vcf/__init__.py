"""The one writer of VCF and BCF files. It knows the format, and nothing of what the fields mean."""
