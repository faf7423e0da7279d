"""Tables, sentences, charts and exports."""
