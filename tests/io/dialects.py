"""One small network in each benchmark dialect."""

VALENCIA = """NOMBRE : path
COMENTARIO : 98 (cota superior)
VERTICES : 4
ARISTAS_REQ : 2
ARISTAS_NOREQ : 1
VEHICULOS : 1
CAPACIDAD : 25
TIPO_COSTES_ARISTAS : EXPLICITOS
COSTE_TOTAL_REQ : 30
LISTA_ARISTAS_REQ :
( 0, 1)  coste 13 demanda 4
( 1, 2)  coste 17 demanda 5
LISTA_ARISTAS_NOREQ :
( 2, 3)  coste 19
DEPOSITO : 0
"""
_ROWS = "0 1 13 4\n1 2 17 5\n2 3 19 0\n"
DIALECTS = {
    "Valencia": VALENCIA,
    "English": "NAME : path\nVERTICES : 4\nDEPOT : 0\nREQUIRED EDGES : 2\nNON-REQUIRED EDGES : 1\n"
    f"VEHICLES : 1\nCAPACITY : 25\nNODES  COST  DEMAND\n{_ROWS}END",
    "Portuguese": "NOME: path\nVERTICES: 4\nDEPOSITO: 0\nARESTAS REQUERIDAS: 2\n"
    f"ARESTAS NÃO REQUERIDAS: 1\nCAPACIDADE: 25\nNODOS CUSTO PROCURA\n{_ROWS}END\n",
    "Danish": "NAME : path\nUPPER BOUND : 98\nNODES : 4\nEDGES_REQ : 2\nEDGES_NOREQ : 1\n"
    "CAPACITY : 25\n----\nEDGE_REQ_LIST :\n( 0, 1) cost 13 demand 4\n( 1, 2) cost 17 demand 5\n"
    "EDGE_NOREQ_LIST :\n( 2, 3) cost 19\nDEPOT : 0\n",
    "bare": f"4\n3\n{_ROWS}1\n25\n60\n60\n",
    "adjacency": "4\n3\n25\n0\n0 1 1 13 4\n1 2 0 13 4 2 17 5\n2 2 1 17 5 3 19 0\n3 1 2 19 0\n",
}
LPR = """NAME : loop
NODES : 3
REQ_EDGES : 1
NOREQ_EDGES : 0
REQ_ARCS : 1
NOREQ_ARCS : 1
VEHICLES : 1
CAPACITY : 100
DUMPING_COST : 300
MAX_TRIP : 28800
LIST_REQ_EDGES :
(-1,2)  serv_cost 14  trav_cost 8  demand 0
LIST_REQ_ARCS :
(2,3)  serv_cost 41  trav_cost 5  demand 30
LIST_NOREQ_ARCS :
(3,-1)  cost 6
DEPOT : -1
DUMPING_SITES : 2,3
"""
