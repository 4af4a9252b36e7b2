"""Results in their stored form: the JSON record, and the certificate that rechecks it."""
