-- Keeps one entry on a stream for each of a set of numbered records. Every operation returns a list of strings.
-- KEYS: the stream; a hash, in the same slot, of each record's entry id, with the sum of the records' ids under "sum"
-- ARGV: the operation; its arguments
local stream, index = KEYS[1], KEYS[2]
local operations = {}

local function hasEntry(id)
  local entry = redis.call('HGET', index, id)
  return entry and #redis.call('XRANGE', stream, entry, entry) > 0
end

-- A stream that is shorter than the index has lost entries, and gets a count that matches nothing.
function operations.fingerprint()
  local count = math.max(0, redis.call('HLEN', index) - 1)
  return {redis.call('XLEN', stream) < count and '-1' or tostring(count), redis.call('HGET', index, 'sum') or '0'}
end

function operations.missing()
  local missing = {}
  for i = 2, #ARGV do
    if not hasEntry(ARGV[i]) then
      missing[#missing + 1] = ARGV[i]
    end
  end
  return missing
end

function operations.add()
  local id, body = ARGV[2], ARGV[3]
  if not hasEntry(id) and redis.call('HSET', index, id, redis.call('XADD', stream, '*', 'data', body)) == 1 then
    redis.call('HINCRBY', index, 'sum', id)
  end
  return {id}
end

function operations.replace()
  local id, body = ARGV[2], ARGV[3]
  local entry = redis.call('HGET', index, id)
  local old = entry and redis.call('XRANGE', stream, entry, entry)[1]
  if old and old[2][2] ~= body then
    redis.call('XDEL', stream, entry)
  end
  return operations.add()
end

function operations.remove()
  for i = 2, #ARGV do
    local entry = redis.call('HGET', index, ARGV[i])
    if entry then
      redis.call('XDEL', stream, entry)
      redis.call('HDEL', index, ARGV[i])
      redis.call('HINCRBY', index, 'sum', '-' .. ARGV[i])
    end
  end
  return {'done'}
end

-- Returns the next cursor, and then the ids.
function operations.ids()
  local page = redis.call('HSCAN', index, ARGV[2], 'MATCH', '[0-9]*', 'COUNT', 500)
  local reply = {page[1]}
  for i = 1, #page[2], 2 do
    reply[#reply + 1] = page[2][i]
  end
  return reply
end

return operations[ARGV[1]]()
