using System.Buffers;
using MessagePack;
using MessagePack.Formatters;

namespace Cica.Methods;

/// <summary>Records to MessagePack and back, always read as untrusted data.</summary>
internal static class Packing
{
    public static byte[] ToBytes(object? value, Type declared) =>
        MessagePackSerializer.Serialize(value, new Resolver(declared).Options);

    public static object? FromBytes(ReadOnlyMemory<byte> bytes, Type declared) =>
        MessagePackSerializer.Deserialize<object?>(bytes, new Resolver(declared).Options);

    public static void Write(IBufferWriter<byte> writer, object? value, Type declared) =>
        MessagePackSerializer.Serialize(writer, value, new Resolver(declared).Options);

    /// <summary>Reads one value, and leaves a seekable stream just behind it.</summary>
    public static object? Read(Stream stream, Type declared) =>
        MessagePackSerializer.Deserialize<object?>(stream, new Resolver(declared).Options);

    private sealed class Resolver(Type declared) : IFormatterResolver, IMessagePackFormatter<object?>
    {
        public MessagePackSerializerOptions Options =>
            new MessagePackSerializerOptions(this).WithSecurity(MessagePackSecurity.UntrustedData);

        public IMessagePackFormatter<T>? GetFormatter<T>() => this as IMessagePackFormatter<T>;

        public void Serialize(ref MessagePackWriter writer, object? value, MessagePackSerializerOptions options) =>
            RecordFormatter.Write(ref writer, value, declared);

        public object? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            RecordFormatter.Read(ref reader, declared, options.Security);
    }
}
