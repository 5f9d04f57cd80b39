using Cica.Formats;

namespace Cica.Methods;

internal static class StudyShapes
{
    public static StudyShape Shape(this Study study) =>
        new(study.Ids, [.. study.Samples.Select(subject => subject.Times)], study.Variables);
}
