namespace Cica.Methods.Clusterwise;

/// <summary>
/// The subjects who lie between clusters. Late in a descent few move, and the clusters change too little to matter to
/// anyone else, so only these need be asked again.
/// </summary>
internal static class Border
{
    /// <summary>A smaller study has too few subjects far from any border.</summary>
    private const int FewestSubjects = 64;

    private const int AskedForEachMove = 3;
    private const double LeastShare = 0.15;
    private const double MostShare = 0.7;

    /// <summary>For each cluster, those to whom it is nearly the best of several; null if everyone should be asked.</summary>
    /// <param name="partition">Labels from 0; a negative one leaves a subject out.</param>
    /// <param name="worth">For each cluster, what each subject was last worth to it.</param>
    /// <param name="moves">How many subjects are about to move.</param>
    public static MemberSet[]? Of(int[] partition, double[][] worth, int moves)
    {
        int[] subjects = [.. Enumerable.Range(0, partition.Length).Where(subject => partition[subject] >= 0)];
        int count = (int)(LeastShare * subjects.Length) + (AskedForEachMove * moves);
        if (subjects.Length < FewestSubjects || count > MostShare * subjects.Length)
        {
            return null;
        }

        var leads = Array.ConvertAll(subjects, subject => LeadOf(subject, partition[subject], worth));
        double band = leads.Order().ElementAt(count);
        int[] near = [.. subjects.Where((_, index) => leads[index] <= band)];
        return Array.ConvertAll(worth, own => new MemberSet(
            Array.FindAll(near, subject => own[subject] >= worth[partition[subject]][subject] - band)
        ));
    }

    /// <summary>How much more a subject is worth at home than anywhere else.</summary>
    private static double LeadOf(int subject, int home, double[][] worth)
    {
        double elsewhere = double.NegativeInfinity;
        for (int cluster = 0; cluster < worth.Length; cluster++)
        {
            if (cluster != home)
            {
                elsewhere = Math.Max(elsewhere, worth[cluster][subject]);
            }
        }

        return worth[home][subject] - elsewhere;
    }
}
