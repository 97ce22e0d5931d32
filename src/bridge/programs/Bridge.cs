// .NET's end of Quadrant's bridge. docs/bridges.md gives the protocol.

using System;
using System.Collections;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Numerics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using System.Threading;
using Microsoft.Win32.SafeHandles;

/// An object that stays here, whatever it is. One that stands for a class has its static members.
record Kept(object Value, bool IsClass = false) {
    public Type Kind => IsClass ? (Type)Value : Value.GetType();
    public BindingFlags Scope =>
        BindingFlags.Public | BindingFlags.Static | BindingFlags.FlattenHierarchy | (IsClass ? 0 : BindingFlags.Instance);
}

/// An argument as a parameter takes it, and how far-fetched that is.
record Fit(object Value, int Cost) {
    /// The types that a number fits, the likeliest first.
    static readonly Type[] Numbers = {
        typeof(int), typeof(long), typeof(double), typeof(float), typeof(decimal), typeof(short),
        typeof(uint), typeof(ulong), typeof(ushort), typeof(byte), typeof(sbyte), typeof(bool),
    };

    /// Null if the parameter cannot take the argument.
    public static Fit Of(object argument, Type type) {
        if (type.IsByRef) type = type.GetElementType();
        Type optional = Nullable.GetUnderlyingType(type);
        if (argument == null) return type.IsValueType && optional == null ? null : new Fit(null, 0);
        type = optional ?? type;
        if (argument is object[] items) return OfItems(items, type);
        if (argument is long or double) return OfNumber(argument, type);
        if (argument is string { Length: 1 } letter && type == typeof(char)) return new Fit(letter[0], 1);
        if (argument is string text && type == typeof(char[])) return new Fit(text.ToCharArray(), 2);
        object value = argument is Kept kept ? kept.Value : argument;
        return type.IsInstanceOfType(value) ? new Fit(value, type == value.GetType() ? 0 : type == typeof(object) ? 20 : 1) : null;
    }

    static Fit OfNumber(object number, Type type) {
        if (type.IsEnum) return number is long code ? new Fit(Enum.ToObject(type, code), 15) : null;
        if (type == typeof(Complex)) return new Fit(new Complex(Convert.ToDouble(number), 0), 15);
        int rank = Array.IndexOf(Numbers, type);
        if (rank < 0) {
            object boxed = number is long whole && whole == (int)whole ? (int)whole : number;
            return type.IsInstanceOfType(boxed) ? new Fit(boxed, 20) : null;
        }
        if (number is double && rank is < 2 or > 4 || type == typeof(bool) && number is not (0L or 1L)) return null;
        try {
            return new Fit(Convert.ChangeType(number, type), rank);
        } catch (OverflowException) {
            return null;
        }
    }

    static Fit OfItems(object[] items, Type type) {
        Type element = type.GetElementType() ?? type.GenericTypeArguments.FirstOrDefault() ?? typeof(object);
        if (element.IsByRefLike || !type.IsAssignableFrom(element.MakeArrayType())) return null;
        Array array = Array.CreateInstance(element, items.Length);
        int cost = 0;
        for (int at = 0; at < items.Length; at++) {
            if (Of(items[at], element) is not Fit item) return null;
            array.SetValue(item.Value, at);
            cost = Math.Max(cost, item.Cost);
        }
        return new Fit(array, cost + (type.IsArray ? 0 : 1));
    }

    /// With `gathers`, the last parameter takes all the arguments that are left.
    public static Fit Of(object[] arguments, ParameterInfo[] parameters, bool gathers) {
        int last = parameters.Length - 1;
        if (gathers) {
            if (last < 0 || arguments.Length < last || !parameters[last].IsDefined(typeof(ParamArrayAttribute))) return null;
            arguments = arguments[..last].Append(arguments[last..]).ToArray();
        }
        if (arguments.Length > parameters.Length) return null;
        Fit[] fits = parameters.Select((parameter, at) =>
            parameter.IsOut && parameter.ParameterType.IsByRef ? new Fit(null, 50)
            : at < arguments.Length ? Of(arguments[at], parameter.ParameterType)
            : parameter.IsOptional ? new Fit(Type.Missing, 50) : null).ToArray();
        if (fits.Contains(null)) return null;
        return new Fit(fits.Select(fit => fit.Value).ToArray(), fits.Sum(fit => fit.Cost) + (gathers ? 1000 : 0));
    }
}

/// Values as bytes, and the objects that APL has handles for.
class Wire {
    readonly Dictionary<int, Kept> objects = new();
    readonly Dictionary<object, int> instances = new(ReferenceEqualityComparer.Instance), classes = new();
    int lastHandle;

    public void Release(int handle) {
        if (objects.Remove(handle, out Kept gone)) (gone.IsClass ? classes : instances).Remove(gone.Value);
    }

    public object Read(BinaryReader request) {
        char tag = (char)request.ReadByte();
        if (tag == 'N') return null;
        if (tag == 'O') return objects[request.ReadInt32()];
        if (tag == 'S') return Encoding.UTF8.GetString(request.ReadBytes(request.ReadInt32()));
        int[] shape = Enumerable.Range(0, request.ReadInt32()).Select(_ => request.ReadInt32()).ToArray();
        object Items(int axis) =>
            axis < shape.Length ? Enumerable.Range(0, shape[axis]).Select(_ => Items(axis + 1)).ToArray()
            : tag == 'I' ? request.ReadInt64()
            : tag == 'F' ? request.ReadDouble()
            : tag == 'C' ? new Complex(request.ReadDouble(), request.ReadDouble()) : Read(request);
        object items = Items(0);
        object only = tag == 'I' && shape.SequenceEqual(new[] { 1, 1 }) ? ((object[])((object[])items)[0])[0] : null;
        return only is 0L or 1L ? only is 1L : items;
    }

    static void Counted(BinaryWriter reply, string text) {
        reply.Write(Encoding.UTF8.GetByteCount(text));
        reply.Write(Encoding.UTF8.GetBytes(text));
    }

    static BinaryWriter Heading(BinaryWriter reply, char tag, params int[] shape) {
        reply.Write(tag);
        foreach (int count in shape.Prepend(shape.Length)) reply.Write(count);
        return reply;
    }

    public void Write(BinaryWriter reply, object value) {
        switch (value) {
            case null or Kept { Value: null }:
                reply.Write('N');
                break;
            case Kept kept:
                var handles = kept.IsClass ? classes : instances;
                if (handles.TryAdd(kept.Value, lastHandle + 1)) objects[++lastHandle] = kept;
                reply.Write('O');
                reply.Write(handles[kept.Value]);
                reply.Write(kept.IsClass);
                Counted(reply, kept.Kind.Namespace + "." + kept.Kind.Name);
                break;
            case string or char:
                reply.Write('S');
                Counted(reply, value.ToString());
                break;
            case bool or Enum or sbyte or byte or short or ushort or int or uint or long or ulong and <= long.MaxValue:
                Heading(reply, 'I').Write(Convert.ToInt64(value));
                break;
            case double or float or decimal or ulong when double.IsFinite(Convert.ToDouble(value)):
                Heading(reply, 'F').Write(Convert.ToDouble(value));
                break;
            case Complex number when Complex.IsFinite(number):
                Heading(reply, 'C').Write(number.Real);
                reply.Write(number.Imaginary);
                break;
            case Array array:
                bool isBlock = array is double[] reals && reals.All(double.IsFinite);
                Heading(reply, isBlock ? 'F' : 'L', Enumerable.Range(0, array.Rank).Select(array.GetLength).ToArray());
                if (isBlock) reply.Write(MemoryMarshal.AsBytes(((double[])array).AsSpan()));
                else foreach (object item in array) Write(reply, item);
                break;
            default:
                Write(reply, new Kept(value));
                break;
        }
    }
}

/// Where classes are looked for. Each place is a namespace, and perhaps a comma and its assembly.
class Search {
    public string[] Places = { "System", "System.Text", "System.Collections", "System.Drawing" };

    static Assembly Load(string file) =>
        File.Exists(file) ? Assembly.LoadFrom(file) : Assembly.Load(file.EndsWith(".dll") ? file[..^4] : file);

    /// The runtime's assemblies are named after their namespaces, or after an outer or an inner one.
    static IEnumerable<Assembly> Likely(string name) =>
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Select(Path.GetFileNameWithoutExtension)
            .Where(file => name.StartsWith(file) || file.StartsWith(name[..Math.Max(name.LastIndexOf('.'), 0)] + "."))
            .Select(Assembly.Load);

    public Kept Find(string wanted) {
        string[] parts = wanted.Split(',', 2, StringSplitOptions.TrimEntries);
        string[][] places = Places.Select(place => place.Split(',', 2, StringSplitOptions.TrimEntries)).ToArray();
        Assembly[] named = places.Prepend(parts).SelectMany(place => place.Skip(1)).Select(Load).ToArray();
        string[] names = places.Select(place => place[0] + "." + parts[0]).Prepend(parts[0]).ToArray();
        Type found = named.Concat(AppDomain.CurrentDomain.GetAssemblies()).Concat(names.SelectMany(Likely))
            .SelectMany(assembly => names.Select(name => assembly.GetType(name)))
            .FirstOrDefault(kind => kind is { IsVisible: true });
        return new Kept(found ?? throw new TypeLoadException($"there is no class {wanted} in what 'using' lists"), true);
    }
}

class Bridge {
    readonly Wire wire = new();
    readonly Search search = new();
    Exception exception;
    bool keepsArguments;
    object[] lastArguments;

    /// Calls the overload that fits best.
    object Call(string name, IEnumerable<MethodBase> candidates, object subject, object[] arguments) {
        var (chosen, best) = candidates.Where(candidate => !candidate.ContainsGenericParameters)
            .SelectMany(candidate => new[] { false, true }.Select(gathers => (candidate, fit: Fit.Of(arguments, candidate.GetParameters(), gathers))))
            .Where(pair => pair.fit != null).OrderBy(pair => pair.fit.Cost).FirstOrDefault();
        if (best == null) throw new MissingMethodException($"no {name} takes these {arguments.Length} arguments");
        object[] values = (object[])best.Value;
        if (keepsArguments) lastArguments = values;
        return chosen is ConstructorInfo constructor ? constructor.Invoke(values) : chosen.Invoke(subject, values);
    }

    /// A property is read by its method, which may take indices.
    static IEnumerable<MethodInfo> Methods(Kept target, string name) =>
        target.Kind.GetMember(name, target.Scope).Select(member => (member as PropertyInfo)?.GetMethod ?? member).OfType<MethodInfo>();

    static int Sort(Kept target, string name) =>
        Methods(target, name).Any(method => method.GetParameters().Length > 0) ? 2
        : Methods(target, name).Any() || target.Kind.GetField(name, target.Scope) != null ? 1 : 0;

    object Member(Kept target, string name, object[] arguments) =>
        arguments.Length == 0 && target.Kind.GetField(name, target.Scope) is FieldInfo field
            ? field.GetValue(target.Value) : Call(name, Methods(target, name), target.Value, arguments);

    object Set(Kept target, string name, object[] arguments) {
        if (target.Kind.GetField(name, target.Scope) is not FieldInfo field) {
            return Call("setter of " + name, Methods(target, "set_" + name), target.Value, arguments);
        }
        Fit fit = Fit.Of(arguments[0], field.FieldType) ?? throw new ArgumentException($"{name} takes {field.FieldType}");
        field.SetValue(target.Value, fit.Value);
        return null;
    }

    object New(Type kind, object[] arguments) =>
        kind.IsValueType && arguments.Length == 0 ? Activator.CreateInstance(kind)
        : Call("constructor of " + kind, kind.GetConstructors(), null, arguments);

    static string[] Members(Kept target, long code, bool isDescribed) {
        MemberTypes kinds = code switch {
            2 => MemberTypes.Field | MemberTypes.Property, 3 => MemberTypes.Method, 10 => MemberTypes.Constructor, _ => 0,
        };
        string Named(string text) => text.Replace(".ctor", target.Kind.Name);
        return target.Kind.GetMembers().Where(member => (member.MemberType & kinds) != 0)
            .OrderBy(member => member.Name, StringComparer.Ordinal)
            .Select(member => Named(isDescribed ? member.ToString() : member.Name)).Distinct().ToArray();
    }

    object SetUp(string keyword, object[] arguments) {
        switch (keyword) {
            case "version": return Environment.Version.ToString();
            case "args": return lastArguments;
            case "using" when arguments.Length == 0: return search.Places;
            case "using":
                search.Places = arguments.Cast<string>().ToArray();
                return null;
            case "byref":
                bool was = keepsArguments;
                if (arguments.Length > 0) (keepsArguments, lastArguments) = (Convert.ToBoolean(arguments[0]), null);
                return was;
            default: throw new ArgumentException("the keywords are args, byref, stop, using and version, and not " + keyword);
        }
    }

    static readonly MethodInfo Copy = typeof(object).GetMethod("MemberwiseClone", BindingFlags.NonPublic | BindingFlags.Instance);

    object Answer(string verb, Kept target, string name, object[] arguments) {
        int dot = name.LastIndexOf('.');
        return verb switch {
            "hello" => null,
            "new" => new Kept(New((target ?? search.Find(name)).Kind, arguments)),
            "class" => search.Find(name),
            "call" => Member(search.Find(name[..Math.Max(dot, 0)]), name[(dot + 1)..], arguments),
            "setup" => SetUp(name, arguments),
            "exception" => new Kept(exception),
            "sort" => Sort(target, name),
            "get" or "invoke" => Member(target, name, arguments),
            "set" => Set(target, name, arguments),
            "members" => Members(target, (long)arguments[0], arguments[1] is 1L),
            "text" => target.Value.ToString().Replace('\n', '\r'),
            "value" => target.Value is ICollection items and not Array ? items.Cast<object>().ToArray() : target.IsClass ? target : target.Value,
            "clone" => new Kept(target.Value is ICloneable own ? own.Clone() : Copy.Invoke(target.Value, null)),
            "classof" => new Kept(target.Kind, true),
            "base" => new Kept(target.Kind.BaseType, true),
            _ => throw new NotSupportedException(".NET cannot evaluate text"),
        };
    }

    MemoryStream Serve(BinaryReader request) {
        MemoryStream bytes = new();
        BinaryWriter reply = new(bytes);
        try {
            object[] parts = (object[])wire.Read(request);
            foreach (long handle in (object[])parts[5]) wire.Release((int)handle);
            // This takes any interrupt that came too late for the last question.
            try { Thread.Sleep(0); } catch (ThreadInterruptedException) { }
            object result = Answer((string)parts[0], (Kept)parts[1], (string)parts[2], (object[])parts[3]);
            reply.Write(result == null);
            wire.Write(reply, parts[4] is 1L ? new Kept(result) : result);
        } catch (Exception thrown) {
            exception = thrown is TargetInvocationException ? thrown.InnerException : thrown;
            bytes.SetLength(0);
            reply.Write((byte)2);
            wire.Write(reply, $"{exception.GetType()}: {exception.Message}");
        }
        return bytes;
    }

    static void Main() {
        Thread worker = Thread.CurrentThread;
        using var interrupts = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => {
            signal.Cancel = true;
            worker.Interrupt();
        });
        Console.OutputEncoding = new UTF8Encoding(false);
        BinaryReader requests = new(new FileStream(new SafeFileHandle((IntPtr)3, false), FileAccess.Read));
        BinaryWriter replies = new(new FileStream(new SafeFileHandle((IntPtr)4, false), FileAccess.Write));
        Bridge bridge = new();
        while (requests.ReadBytes(8) is { Length: 8 } length) {
            byte[] question = requests.ReadBytes(checked((int)BitConverter.ToInt64(length)));
            MemoryStream answer = bridge.Serve(new BinaryReader(new MemoryStream(question)));
            replies.Write(answer.Length);
            answer.WriteTo(replies.BaseStream);
            replies.Flush();
        }
        Environment.Exit(0);
    }
}
