"""The series characteristics of Wang, Smith and Hyndman, in their 2012 form."""
