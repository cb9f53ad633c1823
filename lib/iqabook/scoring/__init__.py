"""From files of pictures or holograms to scores: the last step that needs torch."""
