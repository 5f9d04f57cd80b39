namespace Cica.Formats;

/// <summary>One subject of a study, with the files that its series came from.</summary>
internal sealed record SubjectInfo(string Id, int Times, double? TrSeconds, IReadOnlyList<InputFile> Files)
{
    /// <summary>The person, such as <c>sub-01</c>, where file names or a manifest say who it is.</summary>
    public string? Participant { get; init; }

    /// <summary>The visit's label, such as <c>1</c> for <c>ses-1</c>.</summary>
    public string? Visit { get; init; }

    /// <summary>The mean framewise displacement in mm, before censoring, if a confounds table gives it.</summary>
    public double? MeanFd { get; init; }

    /// <summary>The volumes that were dropped for their motion. <see cref="Times"/> counts those that were kept.</summary>
    public int Censored { get; init; }

    /// <summary>The kept volumes less the rank of all that was regressed out, or null if nothing was.</summary>
    public int? DegreesOfFreedom { get; init; }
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

    /// <summary>The participants table that was given or found, with its full path.</summary>
    public InputFile? Participants { get; init; }

    /// <summary>The columns of the participants table that the subjects were adjusted for.</summary>
    public IReadOnlyList<string> AdjustedFor => Source?.Options.Adjust ?? [];

    public string[] Ids => [.. Subjects.Select(subject => subject.Id)];

    public static StudyDescription FromBytes(byte[] bytes, string source) => StoredForm.Unpack(bytes, source, Read);

    public byte[] ToBytes() => StoredForm.Pack(Write);

    private static StudyDescription Read(BinaryReader reader)
    {
        var subjects = reader.ReadList(() => ReadSubject(reader));
        var space = VariableSpace.Read(reader);
        string[] notes = reader.ReadList(reader.ReadString);
        string[] warnings = reader.ReadList(reader.ReadString);
        var source = reader.ReadOptional(() => StudySource.Read(reader));
        var fields = NamedFields.Read(reader);
        return new(subjects, space, notes, warnings)
        {
            Source = source,
            Participants = fields.Get("participants", ReadFile),
        };
    }

    private static SubjectInfo ReadSubject(BinaryReader reader)
    {
        string id = reader.ReadString();
        int times = reader.ReadInt32();
        double seconds = reader.ReadDouble();
        var files = reader.ReadList(() => ReadFile(reader));
        string? participant = reader.ReadOptional(reader.ReadString);
        string? visit = reader.ReadOptional(reader.ReadString);
        var fields = NamedFields.Read(reader);
        return new(id, times, seconds > 0 ? seconds : null, files)
        {
            Participant = participant,
            Visit = visit,
            MeanFd = fields.Number("mean_fd"),
            Censored = (int)(fields.Number("censored") ?? 0),
            DegreesOfFreedom = (int?)fields.Number("degrees_of_freedom"),
        };
    }

    private static InputFile ReadFile(BinaryReader reader) => new(reader.ReadString(), reader.ReadString());

    private static void WriteSubject(BinaryWriter writer, SubjectInfo subject)
    {
        writer.Write(subject.Id);
        writer.Write(subject.Times);
        writer.Write(subject.TrSeconds ?? 0);
        writer.WriteList(subject.Files, file => WriteFile(writer, file));
        writer.WriteOptional(subject.Participant, writer.Write);
        writer.WriteOptional(subject.Visit, writer.Write);
        new NamedFields()
            .Set("mean_fd", subject.MeanFd)
            .Set("censored", subject.Censored)
            .Set("degrees_of_freedom", subject.DegreesOfFreedom)
            .Write(writer);
    }

    private static void WriteFile(BinaryWriter writer, InputFile file)
    {
        writer.Write(file.Path);
        writer.Write(file.Sha256);
    }

    private void Write(BinaryWriter writer)
    {
        writer.WriteList(Subjects, subject => WriteSubject(writer, subject));
        Space.Write(writer);
        writer.WriteList(Notes, writer.Write);
        writer.WriteList(Warnings, writer.Write);
        writer.WriteOptional(Source, source => source.Write(writer));
        new NamedFields().Set("participants", Participants, WriteFile).Write(writer);
    }
}
