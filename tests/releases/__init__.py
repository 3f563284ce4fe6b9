"""What each release offered and stored, and the tests that it all still holds."""
