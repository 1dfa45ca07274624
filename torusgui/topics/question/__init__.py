"""The one question: an outcome, by a factor, adjusted for others, in some eyes."""
