"""The page of `--report`: one HTML file of bounded size that works offline."""
