using System.Runtime.CompilerServices;
using Cica.Client;

// Programs that were compiled against the first release look for this here.
[assembly: TypeForwardedTo(typeof(Job))]
