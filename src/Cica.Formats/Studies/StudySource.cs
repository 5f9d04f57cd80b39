namespace Cica.Formats;

/// <summary>The inputs and options with which a study was read, with full paths, so that a later command can read it again.</summary>
internal sealed record StudySource(IReadOnlyList<string> Inputs, StudyOptions Options)
{
    public static StudySource Of(IEnumerable<string> inputs, StudyOptions options)
    {
        static string Anchored(string text) =>
            File.Exists(text) || text.Contains('/', StringComparison.Ordinal) ? Path.GetFullPath(text) : text;
        return new(
            [.. inputs.Select(Path.GetFullPath)],
            options with
            {
                Mask = options.MaskFile is { } mask ? Anchored(mask) : options.Mask,
                Atlas = options.Atlas is { } atlas ? Anchored(atlas) : null,
                Confounds = [.. options.Confounds.Select(Anchored)],
                Threads = null,
                MemoryBytes = null,
                Space = null,
            }
        );
    }

    public static StudySource Read(BinaryReader reader)
    {
        string? Text() => reader.ReadOptional(reader.ReadString);
        return new(
            reader.ReadList(reader.ReadString),
            new StudyOptions
            {
                Mask = Text(),
                Atlas = Text(),
                Layout = Text() is { } layout ? Enum.Parse<Layout>(layout) : null,
                Variable = Text(),
                Task = Text(),
                TemplateSpace = Text(),
                Run = Text(),
                Visit = Text(),
                Confounds = reader.ReadList(reader.ReadString),
                SubjectAxis = reader.ReadInt32(),
                DropFirst = reader.ReadInt32(),
                JoinRuns = reader.ReadBoolean(),
                Detrend = reader.ReadBoolean(),
            }
        );
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(Inputs, writer.Write);
        string?[] texts =
        [
            Options.Mask,
            Options.Atlas,
            Options.Layout?.ToString(),
            Options.Variable,
            Options.Task,
            Options.TemplateSpace,
            Options.Run,
            Options.Visit,
        ];
        Array.ForEach(texts, text => writer.WriteOptional(text, writer.Write));
        writer.WriteList(Options.Confounds, writer.Write);
        writer.Write(Options.SubjectAxis);
        writer.Write(Options.DropFirst);
        writer.Write(Options.JoinRuns);
        writer.Write(Options.Detrend);
    }
}
