"""Running the stages: parameters, profiles, stamps and recovery."""
