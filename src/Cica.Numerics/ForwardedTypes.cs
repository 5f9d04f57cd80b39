using System.Runtime.CompilerServices;
using Cica;

// Programs that were compiled against the first release look for these here.
[assembly: TypeForwardedTo(typeof(InputException))]
[assembly: TypeForwardedTo(typeof(Session))]
[assembly: TypeForwardedTo(typeof(SessionGrid))]
