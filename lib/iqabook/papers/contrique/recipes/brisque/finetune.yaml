# As `small`: the regressor is fitted anew, whatever the start.
validation: 0.2
