# A line through two features needs no settings.
validation: 0
