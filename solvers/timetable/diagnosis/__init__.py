"""Why no timetable exists, and the smallest changes to the data that would let one."""
