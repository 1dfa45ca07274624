"""Eyes, axes and cylinders, in clinical degrees and dioptres."""
