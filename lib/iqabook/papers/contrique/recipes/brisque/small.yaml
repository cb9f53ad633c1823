# A support vector regressor, whose cost and kernel width are chosen on validation scenes.
validation: 0.2
