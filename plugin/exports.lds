{ global: ferry_plugin_entry; local: *; };
