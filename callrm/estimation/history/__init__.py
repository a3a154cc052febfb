"""From an export to checked bookings and departures, for every model."""
