# Ruby's end of Quadrant's bridge. docs/bridges.md gives the protocol.

class QuadrantBridge
  # A result that stays here, whatever it is.
  Kept = Struct.new(:value)

  def initialize
    @requests = IO.new(3, "rb")
    @replies = IO.new(4, "wb")
    [@requests, @replies].each { |pipe| pipe.close_on_exec = true }
    @objects = {}
    @handles = {}.compare_by_identity
    @last_handle = 0
    @is_working = false
  end

  #: () -> void
  def serve
    $stdout.sync = true
    trap("INT") { raise Interrupt if @is_working }
    serve_one while @requests.read(8)
  end

  private

  #: () -> Integer
  def count = @requests.read(4).unpack1("l<")

  #: (Array[untyped], Array[Integer]) -> untyped
  def nested(items, shape)
    return shape.empty? ? items.first : items if shape.size <= 1

    step = shape.drop(1).inject(:*)
    Array.new(shape.first) { |row| nested(items[row * step, step], shape.drop(1)) }
  end

  #: () -> untyped
  def read
    tag = @requests.read(1)
    return if tag == "N"
    return @objects.fetch(count) if tag == "O"
    return @requests.read(count).force_encoding("UTF-8") if tag == "S"

    shape = Array.new(count) { count }
    length = shape.inject(1, :*)
    items = case tag
            when "L" then Array.new(length) { read }
            when "I" then @requests.read(8 * length).unpack("q<*")
            when "F" then @requests.read(8 * length).unpack("E*")
            else @requests.read(16 * length).unpack("E*").each_slice(2).map { |parts| Complex(*parts) }
            end
    shape == [1, 1] && [0, 1].include?(items.first) ? items.first == 1 : nested(items, shape)
  end

  #: (String) -> String
  def counted(text)
    bytes = text.encoding == Encoding::BINARY ? text : text.encode("UTF-8", invalid: :replace, undef: :replace).b
    [bytes.bytesize].pack("l<") + bytes
  end

  #: (untyped) -> String
  def box(value)
    handle = @handles[value] ||= @last_handle += 1
    @objects[handle] = value
    is_class = value.is_a?(Module)
    ["O", handle, is_class ? 1 : 0].pack("al<C") + counted((is_class ? value : value.class).to_s)
  end

  #: (untyped, String) -> String
  def write(value, bytes)
    bytes << case value
             when nil then "N"
             when Kept then value.value.nil? ? "N" : box(value.value)
             when true, false then ["I", 0, value ? 1 : 0].pack("al<q<")
             when String, Symbol then "S".b + counted(value.to_s)
             when Array then ["L", 1, value.size].pack("al<l<")
             when Integer, Float
               if value.integer? && value.bit_length < 64 then ["I", 0, value].pack("al<q<")
               elsif value.to_f.finite? then ["F", 0, value.to_f].pack("al<E")
               else box(value)
               end
             else box(value)
             end
    value.each { |item| write(item, bytes) } if value.is_a?(Array)
    bytes
  end

  #: (untyped, String, Array[untyped]) -> untyped
  def invoke(target, name, arguments)
    named, plain = arguments.partition { |pair| pair.is_a?(Array) && pair.size == 2 && pair[0].is_a?(String) && pair[0].match?(/\A\w+=\z/) }
    target.public_send(name, *plain, **named.to_h.transform_keys { |key| key.chop.to_sym })
  end

  #: (untyped, String) -> bool
  def constant?(target, name) = target.is_a?(Module) && name.match?(/\A[A-Z]\w*\z/) && target.const_defined?(name)

  #: (untyped, String, Array[untyped]) -> untyped
  def get(target, name, arguments = [])
    arguments.empty? && constant?(target, name) ? target.const_get(name) : invoke(target, name, arguments)
  end

  # Complex and Rational are made by functions of their own names.
  #: (Module, Array[untyped]) -> untyped
  def create(kind, arguments)
    !kind.respond_to?(:new) && Kernel.respond_to?(kind.to_s) ? invoke(Kernel, kind.to_s, arguments) : invoke(kind, "new", arguments)
  end

  #: (String) -> untyped
  def resolve(path) = Object.const_get(path.gsub(".", "::"))

  #: (untyped, String) -> Integer
  def sort(target, name)
    return target.method(name).arity.zero? ? 1 : 2 if target.respond_to?(name)

    constant?(target, name) ? 1 : 0
  end

  #: (untyped, Integer, Integer) -> Array[String]
  def members(target, code, is_described)
    names = { 2 => target.is_a?(Module) ? target.constants : [], 3 => target.public_methods }.fetch(code, []).sort
    return names.map(&:to_s) unless code == 3 && is_described == 1

    names.map { |name| "#{name}(#{target.method(name).parameters.map { |kind, word| word || kind }.join(", ")})" }
  end

  # APLX's programs name libraries as a file system that ignores case would, and some that are now built in.
  #: (String) -> void
  def load_library(name)
    require name
  rescue LoadError
    require name.downcase
  end

  #: (String, Array[untyped]) -> untyped
  def set_up(keyword, arguments)
    case keyword
    when "version" then return RUBY_VERSION
    when "path" then return $LOAD_PATH.map(&:to_s)
    when "script" then arguments.empty? ? (return $PROGRAM_NAME) : $PROGRAM_NAME = arguments.first
    when "safelevel" then arguments.empty? ? (return 0) : raise(ArgumentError, "Ruby no longer has safe levels")
    when "addpath" then $LOAD_PATH.concat(arguments)
    when "require" then arguments.each { |name| load_library(name) }
    else raise ArgumentError, "the keywords are addpath, path, require, script, stop and version, and not #{keyword}"
    end
    nil
  end

  #: (untyped) -> untyped
  def unboxed(target)
    return target.rectangular if target.is_a?(Complex)
    return target.to_f if target.is_a?(Rational)

    target.is_a?(Enumerable) ? target.to_a : target
  end

  #: (String, untyped, String, Array[untyped]) -> untyped
  def answer(verb, target, name, arguments)
    kind = target.is_a?(Module) ? target : target.class
    case verb
    when "new" then Kept.new(create(target || resolve(name), arguments))
    when "class" then Kept.new(resolve(name))
    when "call" then name.rpartition(/\.|::/).then { |path, _, last| get(path.empty? ? Kernel : resolve(path), last, arguments) }
    when "eval" then TOPLEVEL_BINDING.eval(name.gsub(/\r\n?/, "\n"), "(apl)")
    when "setup" then set_up(name, arguments)
    when "exception" then Kept.new(@exception)
    when "sort" then sort(target, name)
    when "get" then get(target, name)
    when "invoke" then invoke(target, name, arguments)
    when "set" then target.public_send("#{name}=", arguments.first) && nil
    when "members" then members(target, *arguments)
    when "text" then target.to_s.tr("\n", "\r")
    when "value" then unboxed(target)
    when "clone" then Kept.new(target.dup)
    when "classof" then Kept.new(kind)
    when "base" then Kept.new(kind.is_a?(Class) ? kind.superclass : nil)
    end
  end

  #: () -> void
  def serve_one
    verb, target, name, arguments, keeps_reference, released = read
    released.each { |handle| @handles.delete(@objects.delete(handle)) }
    reply = begin
      @is_working = true
      result = answer(verb, target, name, arguments)
      write(keeps_reference == 1 ? Kept.new(result) : result, [result.nil? ? 1 : 0].pack("C"))
    rescue StandardError, ScriptError, SystemStackError, Interrupt => e
      @exception = e
      "\2S".b + counted("#{e.class}: #{e.message}")
    ensure
      @is_working = false
    end
    @replies.write([reply.bytesize].pack("q<"), reply)
    @replies.flush
  end
end

$PROGRAM_NAME = "embedded"
QuadrantBridge.new.serve
