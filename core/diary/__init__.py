"""What the planners with real dates share: bookings, the calendar of lists, and beds night by night."""
