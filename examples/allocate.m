% Calls the service from MATLAB or Octave. RELAY_POWER_URL replaces the default address.
url = getenv('RELAY_POWER_URL');
if isempty(url)
    url = 'http://127.0.0.1:8080';
end
url = [url '/v1/allocate'];

users = struct('d_sr', [0.2 0.4 0.5], 'd_sd', [1.3 0.9 0.45]);
request = struct('ps', 5, 'pr', 12, 'd_rd', 0.8, 'users', users);

if exist('OCTAVE_VERSION', 'builtin')
    % Octave's webwrite sends only forms, so curl posts the JSON.
    file = tempname();
    stream = fopen(file, 'w');
    fputs(stream, jsonencode(request));
    fclose(stream);
    [failed, text] = system(sprintf('curl -sS --fail-with-body -d "@%s" "%s"', file, url));
    delete(file);
    if failed
        error('the service gave no allocation: %s', text);
    end
    answer = jsondecode(text);
else
    answer = webwrite(url, request, weboptions('MediaType', 'application/json'));
end

for user = 1:numel(answer.power)
    fprintf('%.3f mW, %.3f bit/s/Hz, %s\n', answer.power(user), answer.rate(user), answer.status{user});
end
