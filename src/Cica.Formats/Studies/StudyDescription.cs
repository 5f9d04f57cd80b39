namespace Cica.Formats;

/// <summary>One subject of a study, with the files that its series came from.</summary>
internal sealed record SubjectInfo(string Id, int Times, double? TrSeconds, IReadOnlyList<InputFile> Files)
{
    /// <summary>The person, such as <c>sub-01</c>, where file names or a manifest say who it is.</summary>
    public string? Participant { get; init; }

    /// <summary>The visit's label, such as <c>1</c> for <c>ses-1</c>.</summary>
    public string? Visit { get; init; }
}

/// <summary>All about a study but its samples: enough to write maps and draw a report with no input file at hand.</summary>
/// <param name="Subjects">The subjects in order. Their ids are unique.</param>
/// <param name="Space">The variables.</param>
/// <param name="Notes">What was decided in reading the files, which is always shown.</param>
/// <param name="Warnings">What was lost or is doubtful.</param>
internal sealed record StudyDescription(
    IReadOnlyList<SubjectInfo> Subjects,
    VariableSpace Space,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>How to read the study again; null if it did not come from files.</summary>
    public StudySource? Source { get; init; }

    public string[] Ids => [.. Subjects.Select(subject => subject.Id)];

    public static StudyDescription FromBytes(byte[] bytes, string source) =>
        StoredForm.Unpack(
            bytes,
            source,
            reader => new StudyDescription(
                reader.ReadList(() => ReadSubject(reader)),
                VariableSpace.Read(reader),
                reader.ReadList(reader.ReadString),
                reader.ReadList(reader.ReadString)
            )
            {
                Source = reader.ReadOptional(() => StudySource.Read(reader)),
            }
        );

    public byte[] ToBytes() =>
        StoredForm.Pack(writer =>
        {
            writer.WriteList(Subjects, subject => Write(writer, subject));
            Space.Write(writer);
            writer.WriteList(Notes, writer.Write);
            writer.WriteList(Warnings, writer.Write);
            writer.WriteOptional(Source, source => source.Write(writer));
        });

    private static SubjectInfo ReadSubject(BinaryReader reader) =>
        new(
            reader.ReadString(),
            reader.ReadInt32(),
            reader.ReadDouble() is > 0 and var seconds ? seconds : null,
            reader.ReadList(() => new InputFile(reader.ReadString(), reader.ReadString()))
        )
        {
            Participant = reader.ReadOptional(reader.ReadString),
            Visit = reader.ReadOptional(reader.ReadString),
        };

    private static void Write(BinaryWriter writer, SubjectInfo subject)
    {
        writer.Write(subject.Id);
        writer.Write(subject.Times);
        writer.Write(subject.TrSeconds ?? 0);
        writer.WriteList(
            subject.Files,
            file =>
            {
                writer.Write(file.Path);
                writer.Write(file.Sha256);
            }
        );
        writer.WriteOptional(subject.Participant, writer.Write);
        writer.WriteOptional(subject.Visit, writer.Write);
    }
}
