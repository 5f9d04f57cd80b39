using Cica.Formats;

namespace Cica.Methods.Clusterwise;

/// <summary>A table with the components, clusters and loss of a model in each row.</summary>
internal static class LossTable
{
    public static IReadOnlyList<ModelLoss> Read(string path)
    {
        var table = TextTable.Read(path);
        bool unnamed = table.FindColumn("loss") < 0 && table.Header.Count == 3;
        int column = unnamed ? 2 : table.Column("loss");
        var losses = new List<ModelLoss>();
        foreach (var (row, size) in ClusterwiseTables.ReadSizes(table).Index())
        {
            double loss = table.Number(row, column);
            if (!double.IsFinite(loss))
            {
                throw new InputException(
                    $"{table.Path}, line {table.Line(row)}: the loss is missing. Give it, or remove the row."
                );
            }

            losses.Add(new ModelLoss(size, loss));
        }

        return losses;
    }
}
