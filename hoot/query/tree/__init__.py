"""An expression as both back ends take it: names resolved, matches merged, sorts narrowed."""
