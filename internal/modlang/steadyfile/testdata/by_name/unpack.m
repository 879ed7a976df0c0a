names = cellstr(M_.param_names);
for j = 1:numel(names)
    put(names{j}, M_.params(j));
end
