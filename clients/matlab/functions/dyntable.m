function dyntable(options, title, headers, labels, values, label_width, width, decimals)
%DYNTABLE Print a table with a label for each row, as Dynare's function does.
if options.noprint, return, end
[headers, labels] = deal(cellstr(headers), cellstr(labels));
first = max([label_width; cellfun('length', [labels(:); headers(1)])]);
width = max([width; decimals + 6; cellfun('length', headers(:))]);
fprintf('\n%s\n%-*s', title, first, headers{1});
for j = 2:numel(headers)
    fprintf(' %*s', width, headers{j});
end
for i = 1:numel(labels)
    fprintf('\n%-*s', first, labels{i});
    fprintf(sprintf(' %%%d.%df', width, decimals), values(i, :));
end
fprintf('\n');
end
