function put(name, value)
assignin('caller', name, value);
