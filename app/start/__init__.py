"""The page of `thetascope review` without a run."""
