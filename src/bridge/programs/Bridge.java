// Java's end of Quadrant's bridge. docs/bridges.md gives the protocol.

import java.io.*;
import java.lang.reflect.*;
import java.nio.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.stream.*;

public class Bridge {
    /** An object that stays here, whatever it is. One that stands for a class has its static members. */
    record Kept(Object value, boolean isClass) {
        Class<?> kind() {
            return isClass ? (Class<?>) value : value.getClass();
        }
    }

    /** An argument as a parameter takes it, and how far-fetched that is. */
    record Fit(Object value, int cost) {}

    /** The types that a number fits, the likeliest first. */
    static final List<Class<?>> PRIMITIVES =
        List.of(int.class, long.class, double.class, float.class, short.class, byte.class, boolean.class, char.class);
    static final List<Class<?>> BOXES =
        List.of(Integer.class, Long.class, Double.class, Float.class, Short.class, Byte.class, Boolean.class, Character.class);

    final Map<Integer, Kept> objects = new HashMap<>();
    final Map<Object, Integer> instanceHandles = new IdentityHashMap<>(), classHandles = new IdentityHashMap<>();
    int lastHandle;
    Throwable exception;
    ByteBuffer request;
    ByteArrayOutputStream reply;

    static ByteBuffer buffer(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    Object read() {
        byte tag = request.get();
        if (tag == 'N') return null;
        if (tag == 'O') return objects.get(request.getInt());
        if (tag != 'S') {
            int[] shape = IntStream.range(0, request.getInt()).map(axis -> request.getInt()).toArray();
            Object items = read(tag, shape, 0);
            boolean isFlag = Arrays.equals(shape, new int[] {1, 1}) && tag == 'I';
            return isFlag && List.of(0L, 1L).contains(rows(items)[0][0]) ? (Object) rows(items)[0][0].equals(1L) : items;
        }
        byte[] text = new byte[request.getInt()];
        request.get(text);
        return new String(text, StandardCharsets.UTF_8);
    }

    static Object[][] rows(Object matrix) {
        return Arrays.stream((Object[]) matrix).map(row -> (Object[]) row).toArray(Object[][]::new);
    }

    Object read(byte tag, int[] shape, int axis) {
        if (axis < shape.length) return IntStream.range(0, shape[axis]).mapToObj(at -> read(tag, shape, axis + 1)).toArray();
        if (tag == 'I') return request.getLong();
        if (tag == 'F') return request.getDouble();
        if (tag == 'L') return read();
        throw new IllegalArgumentException("Java has no complex numbers");
    }

    void count(int count) {
        reply.writeBytes(buffer(new byte[4]).putInt(count).array());
    }

    void counted(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        count(bytes.length);
        reply.writeBytes(bytes);
    }

    void scalar(char tag, long bits) {
        reply.write(tag);
        count(0);
        reply.writeBytes(buffer(new byte[8]).putLong(bits).array());
    }

    void write(Object value) {
        if (value == null || value instanceof Kept kept && kept.value == null) {
            reply.write('N');
        } else if (value instanceof Kept kept) {
            int handle = (kept.isClass ? classHandles : instanceHandles).computeIfAbsent(kept.value, it -> ++lastHandle);
            objects.put(handle, kept);
            reply.write('O');
            count(handle);
            reply.write(kept.isClass ? 1 : 0);
            counted(kept.kind().getTypeName());
        } else if (value instanceof String || value instanceof Character) {
            reply.write('S');
            counted(value.toString());
        } else if (value instanceof Boolean truth) {
            scalar('I', truth ? 1 : 0);
        } else if (value instanceof Double || value instanceof Float) {
            double number = ((Number) value).doubleValue();
            if (Double.isFinite(number)) scalar('F', Double.doubleToLongBits(number));
            else write(new Kept(value, false));
        } else if (BOXES.contains(value.getClass())) {
            scalar('I', ((Number) value).longValue());
        } else if (value.getClass().isArray()) {
            reply.write('L');
            count(1);
            count(Array.getLength(value));
            for (int at = 0; at < Array.getLength(value); at++) write(Array.get(value, at));
        } else {
            write(new Kept(value, false));
        }
    }

    static Object number(Number number, int type) {
        boolean isWhole = number instanceof Long;
        long whole = number.longValue();
        return switch (type) {
            case 0 -> isWhole && whole == (int) whole ? (Object) (int) whole : null;
            case 1 -> isWhole ? (Object) whole : null;
            case 2 -> number.doubleValue();
            case 3 -> number.floatValue();
            case 4 -> isWhole && whole == (short) whole ? (Object) (short) whole : null;
            case 5 -> isWhole && whole >= -128 && whole < 256 ? (Object) (byte) whole : null;
            case 6 -> isWhole && whole >> 1 == 0 ? (Object) (whole == 1) : null;
            default -> null;
        };
    }

    /** Null if the parameter cannot take the argument. */
    static Fit fit(Object argument, Class<?> type) {
        int primitive = Math.max(PRIMITIVES.indexOf(type), BOXES.indexOf(type));
        if (argument == null) return type.isPrimitive() ? null : new Fit(null, 0);
        if (argument instanceof Object[] items) {
            boolean isList = !type.isArray() && type != Object.class && type.isAssignableFrom(ArrayList.class);
            if (!type.isArray() && !isList && type != Object.class) return null;
            Class<?> component = type.isArray() ? type.getComponentType() : Object.class;
            Object array = Array.newInstance(component, items.length);
            int cost = 0;
            for (int at = 0; at < items.length; at++) {
                Fit item = fit(items[at], component);
                if (item == null) return null;
                Array.set(array, at, item.value);
                cost = Math.max(cost, item.cost);
            }
            return new Fit(isList ? new ArrayList<>(Arrays.asList((Object[]) array)) : array, cost + (type.isArray() ? 0 : 1));
        }
        if (argument instanceof Number given) {
            for (int box = 0; box < 3 && primitive < 0; box++) {
                if (number(given, box) != null && type.isAssignableFrom(BOXES.get(box))) return new Fit(number(given, box), 10);
            }
            return number(given, primitive) == null ? null : new Fit(number(given, primitive), primitive);
        }
        if (argument instanceof String text && text.length() == 1 && primitive == 7) return new Fit(text.charAt(0), 1);
        if (argument instanceof String text && type == char[].class) return new Fit(text.toCharArray(), 2);
        Object value = argument instanceof Kept kept ? kept.value : argument;
        Class<?> wanted = primitive < 0 ? type : BOXES.get(primitive);
        return wanted.isInstance(value) ? new Fit(value, wanted == value.getClass() ? 0 : type == Object.class ? 10 : 1) : null;
    }

    static Fit fit(Object[] arguments, Executable candidate, boolean gathers) {
        Class<?>[] types = candidate.getParameterTypes();
        if (gathers) {
            if (!candidate.isVarArgs() || arguments.length < types.length - 1) return null;
            Object[] rest = Arrays.copyOfRange(arguments, types.length - 1, arguments.length);
            arguments = Arrays.copyOf(arguments, types.length);
            arguments[types.length - 1] = rest;
        }
        if (types.length != arguments.length) return null;
        Object[] values = new Object[types.length];
        int cost = gathers ? 1000 : 0;
        for (int at = 0; at < types.length; at++) {
            Fit fit = fit(arguments[at], types[at]);
            if (fit == null) return null;
            values[at] = fit.value;
            cost += fit.cost;
        }
        return new Fit(values, cost);
    }

    /** Calls the overload that fits best. */
    static Object call(String name, List<? extends Executable> candidates, Object subject, Object[] arguments) throws Exception {
        Executable chosen = null;
        Fit best = null;
        for (Executable candidate : candidates) {
            for (boolean gathers : new boolean[] {false, true}) {
                Fit fit = fit(arguments, candidate, gathers);
                if (fit == null || best != null && best.cost <= fit.cost) continue;
                chosen = candidate;
                best = fit;
            }
        }
        if (best == null) throw new NoSuchMethodException("no " + name + " takes these " + arguments.length + " arguments");
        Object[] values = (Object[]) best.value;
        return chosen instanceof Method method ? method.invoke(subject, values) : ((Constructor<?>) chosen).newInstance(values);
    }

    static Stream<Class<?>> ancestry(Class<?> kind) {
        if (kind == null) return Stream.empty();
        Stream<Class<?>> parents = Stream.concat(Stream.of(kind.getSuperclass()), Arrays.stream(kind.getInterfaces()));
        return Stream.concat(Stream.of(kind), parents.flatMap(Bridge::ancestry));
    }

    /** An object of a hidden class is reached through its public ancestors. */
    static List<Method> methods(Kept target, String name) {
        return ancestry(target.kind())
            .flatMap(kind -> Arrays.stream(kind.getMethods()))
            .filter(method -> name == null || method.getName().equals(name))
            .filter(method -> !target.isClass || Modifier.isStatic(method.getModifiers()))
            .distinct()
            .filter(Method::trySetAccessible)
            .sorted(Comparator.comparing(Method::toString))
            .toList();
    }

    static Optional<Field> field(Kept target, String name) {
        return Arrays.stream(target.kind().getFields()).filter(field -> field.getName().equals(name)).findFirst();
    }

    static int sort(Kept target, String name) {
        List<Method> methods = methods(target, name);
        if (methods.isEmpty()) return field(target, name).isPresent() ? 1 : 0;
        return methods.stream().allMatch(method -> method.getParameterCount() == 0) ? 1 : 2;
    }

    static Object member(Kept target, String name, Object[] arguments) throws Exception {
        List<Method> methods = methods(target, name);
        boolean isField = methods.isEmpty() && arguments.length == 0 && field(target, name).isPresent();
        return isField ? field(target, name).get().get(target.value) : call(name, methods, target.value, arguments);
    }

    static Object set(Kept target, String name, Object value) throws Exception {
        Field field = field(target, name).orElseThrow(() -> new NoSuchFieldException(name));
        Fit fit = fit(value, field.getType());
        if (fit == null) throw new IllegalArgumentException(name + " takes " + field.getType().getTypeName());
        field.set(target.value, fit.value);
        return null;
    }

    static String describe(Member member) {
        if (member instanceof Field field) return field.getType().getTypeName() + " " + field.getName();
        String result = member instanceof Method method ? method.getReturnType().getTypeName() + " " : "";
        Stream<String> types = Arrays.stream(((Executable) member).getParameterTypes()).map(Class::getTypeName);
        return result + member.getName() + types.collect(Collectors.joining(", ", "(", ")"));
    }

    static Object members(Kept target, long code, boolean isDescribed) {
        Class<?> kind = target.kind();
        List<? extends Member> found = code == 2 ? List.of(kind.getFields())
            : code == 3 ? List.of(kind.getMethods())
            : code == 10 ? List.of(kind.getConstructors()) : List.<Field>of();
        return found.stream().sorted(Comparator.comparing(Member::getName))
            .map(member -> isDescribed ? describe(member) : member.getName()).distinct().toArray();
    }

    static Kept named(String name) throws ClassNotFoundException {
        return new Kept(Class.forName(name, true, ClassLoader.getSystemClassLoader()), true);
    }

    Object answer(String verb, Kept target, String name, Object[] arguments) throws Exception {
        int dot = name.lastIndexOf('.');
        return switch (verb) {
            case "hello" -> null;
            case "new" -> {
                Class<?> kind = (target == null ? named(name) : target).kind();
                yield new Kept(call("constructor of " + kind.getName(), List.of(kind.getConstructors()), null, arguments), false);
            }
            case "class" -> named(name);
            case "call" -> member(named(name.substring(0, Math.max(dot, 0))), name.substring(dot + 1), arguments);
            case "setup" -> {
                if (name.equals("version")) yield System.getProperty("java.version");
                throw new IllegalArgumentException("the keywords are classpath, stop, version, vm and vmoptions, and not " + name);
            }
            case "exception" -> new Kept(exception, false);
            case "sort" -> sort(target, name);
            case "get", "invoke" -> member(target, name, arguments);
            case "set" -> set(target, name, arguments[0]);
            case "members" -> members(target, (Long) arguments[0], arguments[1].equals(1L));
            case "text" -> String.valueOf(target.value).replace('\n', '\r');
            case "value" -> target.value instanceof Collection<?> items ? items.toArray() : target.isClass ? target : target.value;
            case "clone" -> new Kept(member(target, "clone", arguments), false);
            case "classof" -> new Kept(target.kind(), true);
            case "base" -> new Kept(target.kind().getSuperclass(), true);
            default -> throw new UnsupportedOperationException("Java cannot evaluate text");
        };
    }

    void serveOne() {
        reply = new ByteArrayOutputStream();
        try {
            Object[] parts = (Object[]) read();
            for (Object handle : (Object[]) parts[5]) {
                Kept gone = objects.remove(((Long) handle).intValue());
                (gone.isClass ? classHandles : instanceHandles).remove(gone.value);
            }
            Thread.interrupted();
            Object result = answer((String) parts[0], (Kept) parts[1], (String) parts[2], (Object[]) parts[3]);
            reply.write(result == null ? 1 : 0);
            write(parts[4].equals(1L) ? new Kept(result, false) : result);
        } catch (Throwable thrown) {
            exception = thrown instanceof InvocationTargetException ? thrown.getCause() : thrown;
            reply.reset();
            reply.write(2);
            write(exception.toString());
        }
    }

    /** By reflection, since naming the class draws a warning. */
    static void catchInterrupts(Thread worker) throws ReflectiveOperationException {
        Class<?> signal = Class.forName("sun.misc.Signal"), handler = Class.forName("sun.misc.SignalHandler");
        Object interrupter = java.lang.reflect.Proxy.newProxyInstance(null, new Class<?>[] {handler}, (proxy, method, arguments) -> {
            worker.interrupt();
            return null;
        });
        signal.getMethod("handle", signal, handler).invoke(null, signal.getConstructor(String.class).newInstance("INT"), interrupter);
    }

    public static void main(String[] ignored) throws Exception {
        catchInterrupts(Thread.currentThread());
        System.setOut(new PrintStream(new FileOutputStream(FileDescriptor.out), true, StandardCharsets.UTF_8));
        DataInputStream requests = new DataInputStream(new FileInputStream("/dev/fd/3"));
        OutputStream replies = new BufferedOutputStream(new FileOutputStream("/dev/fd/4"));
        Bridge bridge = new Bridge();
        for (byte[] length = new byte[8]; requests.readNBytes(length, 0, 8) == 8; replies.flush()) {
            bridge.request = buffer(new byte[Math.toIntExact(buffer(length).getLong())]);
            requests.readFully(bridge.request.array());
            bridge.serveOne();
            replies.write(buffer(length).putLong(bridge.reply.size()).array());
            bridge.reply.writeTo(replies);
        }
        System.exit(0);
    }
}
