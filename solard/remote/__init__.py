"""Web page, MQTT and serial: views of one status, senders of one set of commands."""
