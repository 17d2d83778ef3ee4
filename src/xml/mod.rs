//! XML as one stream of events.
