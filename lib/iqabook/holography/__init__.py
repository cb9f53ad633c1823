"""Phase-only Fourier holograms: the optics, and three algorithms that design them."""
