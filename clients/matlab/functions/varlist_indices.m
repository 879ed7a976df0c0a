function [places, count, kept] = varlist_indices(names, list)
%VARLIST_INDICES The places of some names in a list, their count, and which of them are no repeats.
[names, list] = deal(cellstr(names), cellstr(list));
[found, places] = ismember(names(:), list);
if ~all(found), error('dsgo:usage', 'The list has no %s', names{find(~found, 1)}); end
[~, kept] = unique(places, 'first');
kept = sort(kept(:));
places = places(kept);
count = numel(places);
end
