"""Reading shops and writing schedules."""
