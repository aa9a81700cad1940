-- Reads a stream's entries past every group, and replaces single ones. Every operation returns a list of strings.
-- KEYS: the stream
-- ARGV: the operation; its arguments
local stream = KEYS[1]
local operations = {}

function operations.length()
  return {tostring(redis.call('XLEN', stream))}
end

-- Returns the id and the body of each entry, until there are so many or so many bytes. A longer body than the limit is cut.
function operations.after(from, count, room, limit)
  local page, bytes = {}, 0
  while #page < 2 * tonumber(count) and bytes < tonumber(room) do
    local entry = redis.call('XRANGE', stream, from, '+', 'COUNT', 1)[1]
    if not entry then
      break
    end
    local body = ''
    for i = 1, #entry[2], 2 do
      if entry[2][i] == 'data' then
        body = string.sub(entry[2][i + 1], 1, tonumber(limit))
      end
    end
    page[#page + 1] = entry[1]
    page[#page + 1] = body
    bytes = bytes + #body
    from = '(' .. entry[1]
  end
  return page
end

-- An entry cannot be changed, so another takes its place at the end. Returns the id of that, unless the first is gone.
function operations.move(id, body)
  if #redis.call('XRANGE', stream, id, id) == 0 then
    return {}
  end
  local added = redis.call('XADD', stream, '*', 'data', body)
  redis.call('XDEL', stream, id)
  return {added}
end

return operations[ARGV[1]](ARGV[2], ARGV[3], ARGV[4], ARGV[5])
