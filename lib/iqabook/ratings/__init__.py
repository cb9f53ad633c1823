"""From raters' answers, real or simulated, to opinion scores."""
