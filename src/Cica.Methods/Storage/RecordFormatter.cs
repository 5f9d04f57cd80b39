using System.Buffers;
using System.Collections;
using System.Collections.Frozen;
using System.Runtime.InteropServices;
using MessagePack;

namespace Cica.Methods;

/// <summary>
/// Writes options, steps and results as MessagePack, so that they need no attributes and no generated code.
/// </summary>
/// <remarks>
/// A record is a map of its <see cref="RecordShape"/>; where its declared type is abstract, a pair of its type's name
/// and that map. Fields may be bool, int, long, double, string, enums (by name), nullables, arrays or
/// <see cref="IReadOnlyList{T}"/> of any of these, <see cref="Matrix"/>, and other records. Arrays of bytes, doubles and
/// floats are binary and little-endian.
/// </remarks>
internal static class RecordFormatter
{
    private static readonly Lazy<FrozenDictionary<string, Type>> Kinds = new(() =>
        typeof(Analysis)
            .Assembly.GetTypes()
            .Where(type =>
                type is { IsAbstract: false, IsGenericType: false, BaseType.IsAbstract: true }
                && type.BaseType.Assembly == type.Assembly
            )
            .ToFrozenDictionary(type => type.Name)
    );

    public static void Write(ref MessagePackWriter writer, object? value, Type declared)
    {
        switch (value)
        {
            case null:
                writer.WriteNil();
                break;
            case bool flag:
                writer.Write(flag);
                break;
            case int number:
                writer.Write(number);
                break;
            case long number:
                writer.Write(number);
                break;
            case double number:
                writer.Write(number);
                break;
            case string text:
                writer.Write(text);
                break;
            case Enum choice:
                writer.Write(choice.ToString());
                break;
            case byte[] bytes:
                writer.Write(bytes);
                break;
            case double[] numbers when declared == typeof(double[]):
                writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
                break;
            case float[] numbers when declared == typeof(float[]):
                writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
                break;
            case IEnumerable items:
                WriteList(ref writer, [.. items.Cast<object?>()], ItemType(declared));
                break;
            default:
                WriteRecord(ref writer, value, declared);
                break;
        }
    }

    public static object? Read(ref MessagePackReader reader, Type declared, MessagePackSecurity security)
    {
        if (reader.TryReadNil())
        {
            return null;
        }

        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        security.DepthStep(ref reader);
        object? value = type switch
        {
            _ when type == typeof(bool) => reader.ReadBoolean(),
            _ when type == typeof(int) => reader.ReadInt32(),
            _ when type == typeof(long) => reader.ReadInt64(),
            _ when type == typeof(double) => reader.ReadDouble(),
            _ when type == typeof(string) => reader.ReadString(),
            _ when type == typeof(byte[]) => ReadBinary<byte>(ref reader),
            _ when type == typeof(double[]) => ReadBinary<double>(ref reader),
            _ when type == typeof(float[]) => ReadBinary<float>(ref reader),
            { IsEnum: true } => Enum.Parse(type, reader.ReadString()!),
            { IsArray: true } or { IsInterface: true } => ReadList(ref reader, ItemType(type), security),
            _ => ReadRecord(ref reader, type.IsAbstract ? ReadKind(ref reader, type) : type, security),
        };
        reader.Depth--;
        return value;
    }

    private static Type ItemType(Type list) =>
        list.IsArray ? list.GetElementType()!
        : list.IsGenericType && list.GetGenericTypeDefinition() == typeof(IReadOnlyList<>)
            ? list.GenericTypeArguments[0]
        : throw new NotSupportedException($"{list} cannot be stored; use an array or an IReadOnlyList.");

    private static void WriteList(ref MessagePackWriter writer, List<object?> items, Type itemType)
    {
        writer.WriteArrayHeader(items.Count);
        foreach (object? item in items)
        {
            Write(ref writer, item, itemType);
        }
    }

    private static void WriteRecord(ref MessagePackWriter writer, object record, Type declared)
    {
        if (record.GetType().Namespace?.StartsWith(nameof(Cica), StringComparison.Ordinal) != true)
        {
            throw new NotSupportedException($"{record.GetType()} cannot be stored; use a record.");
        }

        if (declared.IsAbstract)
        {
            writer.WriteArrayHeader(2);
            writer.Write(record.GetType().Name);
        }

        var fields = RecordShape.Of(record.GetType()).Fields;
        writer.WriteMapHeader(fields.Length);
        foreach (var field in fields)
        {
            writer.Write(field.Name);
            Write(ref writer, field.Property.GetValue(record), field.Property.PropertyType);
        }
    }

    private static T[] ReadBinary<T>(ref MessagePackReader reader)
        where T : unmanaged
    {
        var bytes = reader.ReadBytes()!.Value;
        var values = new T[bytes.Length / Marshal.SizeOf<T>()];
        bytes.CopyTo(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private static Array ReadList(ref MessagePackReader reader, Type itemType, MessagePackSecurity security)
    {
        var items = Array.CreateInstance(itemType, reader.ReadArrayHeader());
        for (int i = 0; i < items.Length; i++)
        {
            items.SetValue(Read(ref reader, itemType, security), i);
        }

        return items;
    }

    // Only our own subtypes of the declared type can be named, so a file cannot choose what gets constructed.
    private static Type ReadKind(ref MessagePackReader reader, Type declared)
    {
        string name = reader.ReadArrayHeader() == 2 ? reader.ReadString() ?? "" : "";
        return Kinds.Value.TryGetValue(name, out var kind) && kind.IsAssignableTo(declared)
            ? kind
            : throw new InvalidDataException($"'{name}' is no {declared.Name} that this version of cica knows.");
    }

    private static object ReadRecord(ref MessagePackReader reader, Type type, MessagePackSecurity security)
    {
        var shape = RecordShape.Of(type);
        var values = new Dictionary<RecordShape.Field, object?>();
        for (int left = reader.ReadMapHeader(); left > 0; left--)
        {
            string? name = reader.ReadString();
            if (Array.Find(shape.Fields, field => field.Name == name) is not { } field)
            {
                reader.Skip();
                continue;
            }

            values[field] = Read(ref reader, field.Property.PropertyType, security)
                ?? (field.AllowsNull ? null : throw new InvalidDataException($"{type.Name} lacks its {name}."));
        }

        return shape.Create(values);
    }
}
