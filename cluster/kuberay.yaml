# A cluster for KubeRay 1.6 or later. Put the image that cluster/Dockerfile builds in place of IMAGE.
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: tdvrp
spec:
  rayVersion: 2.61.0
  authOptions:
    mode: token  # the operator keeps a token in a Secret, and gives it to every pod
  headGroupSpec:
    serviceType: ClusterIP
    rayStartParams:
      include-dashboard: "false"
      num-cpus: "0"  # the head is for the command, which reads problems and writes results
    template:
      spec:
        containers:
          - name: ray-head
            image: IMAGE
            ports:
              - {name: gcs-server, containerPort: 6379}
            resources:
              requests: {cpu: "2", memory: 8Gi}
              limits: {cpu: "2", memory: 8Gi}
            # KubeRay's own probes ask the dashboard's agent, which is off.
            readinessProbe:
              tcpSocket: {port: 6379}
            livenessProbe:
              tcpSocket: {port: 6379}
              initialDelaySeconds: 60
  workerGroupSpecs:
    - groupName: workers
      replicas: 4
      minReplicas: 4
      maxReplicas: 4
      rayStartParams:
        node-manager-port: "6380"
      template:
        spec:
          containers:
            - name: ray-worker
              image: IMAGE
              resources:
                requests: {cpu: "16", memory: 24Gi}
                limits: {cpu: "16", memory: 24Gi}
              readinessProbe:
                tcpSocket: {port: 6380}
              livenessProbe:
                tcpSocket: {port: 6380}
                initialDelaySeconds: 60
