"""The problem: shop data, the two timing models, the decoder, schedules and their checker."""
