"""An analysis, its inputs and its stages, and what several topics take from a cohort."""
