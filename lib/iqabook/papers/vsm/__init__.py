"""VSM (Ahar et al., 2017): the versatile similarity measure of complex holograms."""
